/*! Built from saltgate's page. Licences: ./NOTICES.315c816d95a8.txt */
import{c as o,aD as n,ag as t,g as e,aE as c,s,aF as r,aG as u}from"./page.ba0b9d47d302.js";async function w(a){return o("chooseNew",s("chooseNewByPasskey",{account:a.name}),await r(a,{...u(a),onlyPasskey:!0}),t(e(s("anotherAccount"),()=>c(a),"link")),n(a))}export{w as default};
