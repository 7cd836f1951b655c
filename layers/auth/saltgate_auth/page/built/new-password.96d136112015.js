/*! Built from saltgate's page. Licences: ./NOTICES.c5a919b964f0.txt */
import{U as o,ai as n,a0 as t,a2 as c,aj as e,W as s,ak as r,al as u}from"./page.874695fd1ce7.js";async function w(a){return o("chooseNew",s("chooseNewByPasskey",{account:a.account}),await r(a,{...u(a),onlyPasskey:!0}),t(c(s("anotherAccount"),()=>e(a),"link")),n(a))}export{w as default};
