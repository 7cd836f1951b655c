/*! Built from saltgate's page. Licences: ./NOTICES.315c816d95a8.txt */
import{g as i,h,s as t,c as u,ac as e,aa as r}from"./page.ba0b9d47d302.js";function m(c,{pause:o}){const s=(o.accounts??[]).map(({userId:n,account:a})=>i(a?h("bdi",{},a):t("namelessAccount"),()=>c.attempt(()=>c.login.answer({userId:n}))));return u("whichAccount",t("whichAccountLead"),r(...s),e(c))}export{m as default};
